taufold_folder(USES model diagram LIBRARIES nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
include(report/embed.cmake)
