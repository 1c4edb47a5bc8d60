taufold_folder(COLD USES geometry model result equilibria simulation cycles attractors curves diagram maps)
