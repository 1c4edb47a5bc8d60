taufold_folder(COLD USES continuation linalg geometry model result spectrum equilibria simulation cycles attractors curves)
