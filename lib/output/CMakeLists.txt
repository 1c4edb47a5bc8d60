taufold_folder(COLD USES model result LIBRARIES nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
include(report/embed.cmake)
