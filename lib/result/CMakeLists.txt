taufold_folder(COLD USES model LIBRARIES TBB::tbb)
