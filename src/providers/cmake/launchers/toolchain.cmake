# The toolchain file of a step. It does nothing for a project that names a compiler itself.

set(_synobuild /opt/synobuild/cross)

# Decided once for a build folder, and handed on to the projects that try_compile makes.
if(NOT DEFINED SYNOBUILD_TARGET)
  set(_synobuild_own "${CMAKE_C_COMPILER}${CMAKE_CXX_COMPILER}$ENV{CC}$ENV{CXX}")
  set(_synobuild_target "")
  # ExternalProject passes our own compilers on.
  if(_synobuild_own STREQUAL "" OR _synobuild_own MATCHES "^${_synobuild}/")
    execute_process(COMMAND ${_synobuild}/describe-for-cmake.sh OUTPUT_VARIABLE _synobuild_target)
  endif()
  string(REPLACE ";" "|" _synobuild_target "${_synobuild_target}")
  set(SYNOBUILD_TARGET "${_synobuild_target}" CACHE INTERNAL "The target's processor and sysroot")
endif()
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES SYNOBUILD_TARGET)

if(SYNOBUILD_TARGET MATCHES "^(.*)[|](.*)$")
  if(NOT CMAKE_SYSTEM_PROCESSOR)
    set(CMAKE_SYSTEM_PROCESSOR ${CMAKE_MATCH_1})
  endif()
  # A root also admits every path below it, so a project may point at another's folder.
  list(APPEND CMAKE_FIND_ROOT_PATH ${CMAKE_MATCH_2} /usr/local /usr/syno /.synobuild/cross-work /source /opt /var/packages /tmp)
  list(REMOVE_DUPLICATES CMAKE_FIND_ROOT_PATH)
  set(CMAKE_SYSTEM_NAME Linux)
  set(CMAKE_C_COMPILER ${_synobuild}/target/gcc)
  set(CMAKE_CXX_COMPILER ${_synobuild}/target/g++)

  foreach(_synobuild_tool ar ranlib nm strip objcopy objdump readelf)
    string(TOUPPER ${_synobuild_tool} _synobuild_name)
    set(CMAKE_${_synobuild_name} ${_synobuild}/target/${_synobuild_tool} CACHE FILEPATH "")
  endforeach()
  foreach(_synobuild_language C CXX)
    set(CMAKE_${_synobuild_language}_COMPILER_AR ${_synobuild}/target/gcc-ar CACHE FILEPATH "")
    set(CMAKE_${_synobuild_language}_COMPILER_RANLIB ${_synobuild}/target/gcc-ranlib CACHE FILEPATH "")
  endforeach()
  if("$ENV{PKG_CONFIG}" STREQUAL "")
    set(PKG_CONFIG_EXECUTABLE ${_synobuild}/target/pkg-config CACHE FILEPATH "")
  endif()
  set(CMAKE_CROSSCOMPILING_EMULATOR ${_synobuild}/run CACHE STRING "")

  set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER CACHE STRING "")
  foreach(_synobuild_kind LIBRARY INCLUDE PACKAGE)
    set(CMAKE_FIND_ROOT_PATH_MODE_${_synobuild_kind} ONLY CACHE STRING "")
  endforeach()
endif()
