cmake_minimum_required(VERSION 3.15)
project(@ID@ C)

add_executable(program main.c)
set_target_properties(program PROPERTIES OUTPUT_NAME @NAME@)
install(TARGETS program)
