taufold_folder(COLD USES model)
