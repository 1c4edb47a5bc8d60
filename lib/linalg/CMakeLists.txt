taufold_folder(LIBRARIES Eigen3::Eigen)
