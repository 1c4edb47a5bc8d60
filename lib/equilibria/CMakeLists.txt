taufold_folder(USES continuation linalg model spectrum)
