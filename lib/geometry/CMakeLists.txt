taufold_folder()
