taufold_folder(USES continuation linalg model result spectrum equilibria cycles LIBRARIES TBB::tbb)
