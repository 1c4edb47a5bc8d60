taufold_folder(USES continuation linalg)
