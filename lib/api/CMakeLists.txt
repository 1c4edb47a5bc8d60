taufold_folder(COLD USES linalg model result spectrum equilibria simulation curves diagram maps portrait sweep output)
