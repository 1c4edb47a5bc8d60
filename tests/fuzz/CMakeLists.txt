# In a build folder of its own, with Clang:
#   cmake -S . -B build-fuzz -DCMAKE_CXX_COMPILER=clang++ -DTAUFOLD_FUZZ=ON
#   cmake --build build-fuzz --target fuzz_model
#   mkdir corpus && build-fuzz/tests/fuzz/fuzz_model corpus data/models tests/fuzz/models \
#     -dict=tests/fuzz/model.dict -max_total_time=900
option(TAUFOLD_FUZZ "Build the libFuzzer harnesses under the address and undefined-behaviour sanitizers" OFF)
if(NOT TAUFOLD_FUZZ)
  return()
endif()

# The harness fuzz_<name>, from <name>.cpp. The library that it drives is instrumented too.
function(taufold_fuzzer name library)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  target_compile_options(${library} PUBLIC -gline-tables-only -fsanitize=fuzzer-no-link ${sanitizers})
  target_compile_definitions(${library} PUBLIC _GLIBCXX_ASSERTIONS)
  target_link_options(${library} PUBLIC ${sanitizers})
  add_executable(fuzz_${name} ${name}.cpp)
  taufold_compile_settings(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE ${library} -fsanitize=fuzzer)
endfunction()

taufold_fuzzer(model taufold_model)

# Seed it with small documents from `taufold ... --json`.
taufold_fuzzer(result taufold_output)
