taufold_folder(COLD USES model result spectrum equilibria simulation curves diagram sweep output)
