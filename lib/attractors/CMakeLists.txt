taufold_folder(USES model simulation)
