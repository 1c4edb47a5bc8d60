taufold_folder(LIBRARIES Eigen3::Eigen Boost::headers)
# Private, so that no other folder sees its headers.
target_link_libraries(taufold_continuation PRIVATE KLU::KLU)
