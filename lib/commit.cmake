# Run as a script: writes OUTPUT, a source file that names the commit of the checkout in SOURCE.
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} rev-parse --short HEAD OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit)
  set(commit unknown)
endif()
file(WRITE ${OUTPUT} "namespace viscolb::detail {\nconst char* source_commit() { return \"${commit}\"; }\n}\n")
