taufold_folder(USES continuation linalg geometry model result equilibria curves)
# The loops over an ensemble's lanes are of unknown length, which GCC leaves scalar at -O2.
target_compile_options(taufold_maps PRIVATE $<$<CXX_COMPILER_ID:GNU>:-ftree-vectorize>)
