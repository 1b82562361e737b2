/*
 * Runs a command, and says at its end whether it or a child connected to another machine or to a service of the host.
 * The kernel tells us of each connect and listen, also those of static programs, and then lets the call go on.
 * Where it cannot, the command runs unwatched.
 */
#include <fcntl.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __aarch64__
#define OWN_CPU AUDIT_ARCH_AARCH64
#else
#define OWN_CPU AUDIT_ARCH_X86_64
#endif

static int start_watching(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, arch)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, OWN_CPU, 0, 4),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_connect, 1, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_listen, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {sizeof rules / sizeof *rules, rules};
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_SPEC_ALLOW, &program);
}

/* A name look-up alone is not a download, and a step that listens is talking to itself on the loopback. */
static int leaves_the_step(const struct seccomp_notif *call, int has_listened)
{
    union {
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address = {0};
    size_t size = call->data.args[2] < sizeof address ? call->data.args[2] : sizeof address;
    /* Docker forbids process_vm_readv. */
    char path[32];
    snprintf(path, sizeof path, "/proc/%u/mem", call->pid);
    int memory = open(path, O_RDONLY);
    (void)!pread(memory, &address, size, call->data.args[1]);
    close(memory);
    int family = address.v4.sin_family, port = ntohs(address.v4.sin_port);
    if ((family != AF_INET && family != AF_INET6) || port == 53 || port == 0)
        return 0;
    int is_loopback = family == AF_INET ? ntohl(address.v4.sin_addr.s_addr) >> 24 == 127 : IN6_IS_ADDR_LOOPBACK(&address.v6.sin6_addr);
    return !(is_loopback && has_listened);
}

/* Letting a call go on came with Linux 5.5. */
static int kernel_will_do(void)
{
    int major = 0, minor = 0;
    struct utsname system;
    return uname(&system) == 0 && sscanf(system.release, "%d.%d", &major, &minor) == 2 && major * 100 + minor >= 505;
}

int main(int count, char **words)
{
    int listener = kernel_will_do() ? start_watching() : -1, has_listened = 0, has_left = 0, status = 0;
    sigset_t child_ended, before;
    sigemptyset(&child_ended);
    sigaddset(&child_ended, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child_ended, &before);
    pid_t child = listener < 0 ? 0 : fork();
    if (child <= 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        execv(words[1], words + 1);
        perror(words[1]);
        return 126;
    }

    struct pollfd events[] = {{listener, POLLIN}, {signalfd(-1, &child_ended, 0), POLLIN}};
    while (waitpid(child, &status, WNOHANG) == 0) {
        struct signalfd_siginfo ended;
        struct seccomp_notif call = {0};
        poll(events, 2, -1);
        if (events[1].revents & POLLIN)
            (void)!read(events[1].fd, &ended, sizeof ended);
        if (!(events[0].revents & POLLIN) || ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0)
            continue;
        if (call.data.nr == SYS_listen)
            has_listened = 1;
        else
            has_left |= leaves_the_step(&call, has_listened);
        ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &(struct seccomp_notif_resp){.id = call.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE});
    }
    /* src/run/verdict/judge.ts knows this line. */
    if (has_left)
        puts("\nThis step used the network [synobuild]");
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
