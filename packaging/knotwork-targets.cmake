# knotwork_import(PREFIX dir INCLUDE dir FORTRAN dir VERSION version LIBRARIES name... [GLOBAL])
#
# Defines knotwork::NAME and knotwork::NAME_static for each library, MODULE_FORTRAN_MODULE for each Fortran
# module, and knotwork_FORTRAN_TG03_WRITE. Lists those variables in knotwork_FORTRAN_VARIABLES, and the files
# that a link needs in knotwork_LIBRARY_FILES.
function(knotwork_import)
  cmake_parse_arguments(PARSE_ARGV 0 arg "GLOBAL" "PREFIX;INCLUDE;FORTRAN;VERSION" "LIBRARIES")
  string(REGEX MATCH "^[0-9]+" major "${arg_VERSION}")
  set(scope "")
  if(arg_GLOBAL)
    set(scope GLOBAL)
  endif()

  # A header that serves several dialects picks one by a macro named after the library.
  file(GLOB headers "${arg_INCLUDE}/knotwork*.h")
  set(dialects "")
  foreach(header IN LISTS headers)
    file(STRINGS "${header}" conditions REGEX "^#.*defined\\(")
    string(APPEND dialects "${conditions}")
  endforeach()

  set(files "")
  set(variables knotwork_FORTRAN_TG03_WRITE)
  foreach(library IN LISTS arg_LIBRARIES)
    set(stem "${arg_PREFIX}/lib/lib${library}")
    if(WIN32)
      set(linked "${stem}.dll.a")
      set(shared IMPORTED_IMPLIB "${linked}" IMPORTED_LOCATION "${arg_PREFIX}/bin/lib${library}.dll")
      set(system_libraries ntdll synchronization)
    elseif(APPLE)
      set(linked "${stem}.${major}.dylib")
      set(shared IMPORTED_LOCATION "${linked}" IMPORTED_SONAME "@rpath/lib${library}.${major}.dylib")
      set(system_libraries "${arg_PREFIX}/lib/libknotwork-core.a")
      list(APPEND files "${system_libraries}")
    else()
      set(linked "${stem}.so.${arg_VERSION}")
      set(shared IMPORTED_LOCATION "${linked}" IMPORTED_SONAME "lib${library}.so.${major}")
      set(system_libraries m dl pthread)
    endif()
    list(APPEND files "${linked}" "${stem}.a")

    string(REPLACE "-" "_" module "${library}")
    if(EXISTS "${arg_FORTRAN}/${module}.f90")
      set(${module}_FORTRAN_MODULE "${arg_FORTRAN}/${module}.f90" PARENT_SCOPE)
      list(APPEND variables ${module}_FORTRAN_MODULE)
    endif()

    if(NOT TARGET knotwork::${library})
      add_library(knotwork::${library} SHARED IMPORTED ${scope})
      set_target_properties(knotwork::${library} PROPERTIES ${shared} INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE}")
      add_library(knotwork::${library}_static STATIC IMPORTED ${scope})
      set_target_properties(knotwork::${library}_static PROPERTIES
        IMPORTED_LOCATION "${stem}.a"
        INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE}"
        INTERFACE_LINK_LIBRARIES "${system_libraries}")
      string(TOUPPER "${module}" macro)
      if(dialects MATCHES "defined\\(${macro}\\)")
        set_target_properties(knotwork::${library} knotwork::${library}_static PROPERTIES
          INTERFACE_COMPILE_DEFINITIONS ${macro})
      endif()
    endif()
  endforeach()

  list(REMOVE_DUPLICATES files)
  set(knotwork_LIBRARY_FILES "${files}" PARENT_SCOPE)
  set(knotwork_FORTRAN_VARIABLES "${variables}" PARENT_SCOPE)
  set(knotwork_FORTRAN_TG03_WRITE "${arg_FORTRAN}/knotwork_tg03_write.f90" PARENT_SCOPE)
endfunction()
