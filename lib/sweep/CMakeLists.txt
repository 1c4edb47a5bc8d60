taufold_folder(USES model result spectrum equilibria simulation curves)
