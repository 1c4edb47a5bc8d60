taufold_folder(USES continuation linalg LIBRARIES Spectra::Spectra)
