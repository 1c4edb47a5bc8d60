# Joins the report's page, style sheet and scripts into the header report_page.hpp. An edit to any of them
# configures the project again.
function(taufold_embed_report)
  set(scripts elements.js curves.js plot.js solutions.js inspector.js attractors.js scenes.js sweep.js
              explorer.js save.js main.js)
  list(TRANSFORM scripts PREPEND ${CMAKE_CURRENT_LIST_DIR}/script/)
  set(page ${CMAKE_CURRENT_LIST_DIR}/page.html)
  set(style ${CMAKE_CURRENT_LIST_DIR}/page.css)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page} ${style} ${scripts})

  foreach(script IN LISTS scripts)
    file(READ ${script} text)
    string(APPEND SCRIPT "${text}")
  endforeach()
  file(READ ${style} STYLE)
  file(READ ${page} PAGE)
  string(CONFIGURE "${PAGE}" PAGE @ONLY)
  file(CONFIGURE OUTPUT generated/report_page.hpp @ONLY
       CONTENT "#pragma once\nconstexpr char report_page[] = R\"page(@PAGE@)page\";\n")
  target_include_directories(taufold_output PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endfunction()

taufold_embed_report()
