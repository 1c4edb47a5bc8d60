taufold_folder(USES continuation linalg model result spectrum)
# The inner loops are short and of unknown length, which GCC leaves scalar at -O2.
target_compile_options(taufold_cycles PRIVATE $<$<CXX_COMPILER_ID:GNU>:-ftree-vectorize>)
