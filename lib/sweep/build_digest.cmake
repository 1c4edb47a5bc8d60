# cmake -P: writes OUTPUT, which defines build_digest() from the files in the list LIST and the name of the COMPILER.
file(STRINGS ${LIST} files ENCODING UTF-8)
set(digests "${COMPILER}")
foreach(file IN LISTS files)
  file(SHA256 ${file} digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING ${digest} 0 16 digest)
file(WRITE ${OUTPUT} "#include \"sweep/build_digest.hpp\"\n"
                     "std::uint64_t taufold::sweep::build_digest() { return 0x${digest}; }\n")
