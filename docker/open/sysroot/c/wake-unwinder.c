/*
 * Each program and shared library has its own copy of the unwinder, which learns the sizes of the registers when it
 * first unwinds. Asked before that to catch what another copy threw, or to cancel a thread, it aborts.
 */
#include <unwind.h>

static _Unwind_Reason_Code stop(struct _Unwind_Context *frame, void *unused) { return _URC_END_OF_STACK; }

__attribute__((constructor)) static void wake(void) { _Unwind_Backtrace(stop, 0); }
