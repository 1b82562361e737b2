# Builds the unwinder and the C++ library from zig's copy of LLVM's sources. PREFIX names the compilers.
# zig's own libc++ hides its symbols, and then an exception cannot leave the shared library that throws it.

lib := /opt/zig/lib
flags := -O2 -w -DNDEBUG -ffunction-sections -fdata-sections -funwind-tables
objects = $(patsubst $(lib)/%,%.o,$(1))

unwind := $(filter-out %/Unwind_AIXExtras.cpp,$(wildcard $(addprefix $(lib)/libunwind/src/*.,c cpp S)))
unwind_flags := -I$(lib)/libunwind/include -D_LIBUNWIND_HIDE_SYMBOLS -D_LIBUNWIND_IS_NATIVE_ONLY -fvisibility=hidden

cxx := $(filter-out %/int128_builtins.cpp %/cxa_noexception.cpp %/stdlib_new_delete.cpp, \
	$(wildcard $(addprefix $(lib)/,$(addsuffix /*.cpp,libcxx/src libcxx/src/filesystem libcxx/src/ryu libcxxabi/src))))
cxx_flags := -std=c++23 -D_LIBCPP_BUILDING_LIBRARY -D_LIBCXXABI_BUILDING_LIBRARY -DLIBCXX_BUILDING_LIBCXXABI \
	-DLIBC_NAMESPACE=__llvm_libc_common_utils -I$(lib)/libcxx/src -I$(lib)/libcxx/libc -I$(lib)/libunwind/include

libgcc_eh.a: $(call objects,$(sort $(unwind)))
libc++.a: $(call objects,$(sort $(cxx)))
libgcc_eh.a libc++.a:
	ar qcsD $@ $^

compile = mkdir -p $(@D) && $(PREFIX)$(1) $(flags) $(2) -c $< -o $@

libunwind/%.cpp.o: $(lib)/libunwind/%.cpp
	$(call compile,g++,$(unwind_flags) -std=c++17 -nostdinc++ -fno-exceptions -fno-rtti)
libunwind/%.o: $(lib)/libunwind/%
	$(call compile,gcc,$(unwind_flags) -std=gnu99 -fexceptions)
$(call objects,$(cxx)): %.o: $(lib)/%
	$(call compile,g++,$(cxx_flags))
