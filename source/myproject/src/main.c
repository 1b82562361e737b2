/* Prints a status line, or with "serve PORT" answers every HTTP request with it. */
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include <foo.h>
#ifdef HAVE_LIBBAR
#include <bar.h>
#endif

static time_t started;

static void write_status(FILE *out)
{
    struct utsname system;
    char span[64];

    uname(&system);
    foo_format_span(span, sizeof span, (unsigned long)(time(NULL) - started));
    fprintf(out, "myproject 1.0 on %s", system.machine);
#ifdef HAVE_LIBBAR
    fprintf(out, " (%s)", bar_arm_variant());
#endif
    fprintf(out, ", up %s\n", span);
}

static void answer(int client)
{
    struct timeval patience = {2, 0};
    char request[4096];
    FILE *out;

    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (read(client, request, sizeof request) <= 0 || (out = fdopen(client, "w")) == NULL) {
        close(client);
        return;
    }
    fputs("HTTP/1.0 200 OK\r\nContent-Type: text/plain\r\n\r\n", out);
    write_status(out);
    fclose(out);
}

static int serve(int port)
{
    struct sockaddr_in address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    int yes = 1;

    memset(&address, 0, sizeof address);
    address.sin_family = AF_INET;
    address.sin_port = htons(port);
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    if (bind(listener, (struct sockaddr *)&address, sizeof address) != 0 || listen(listener, 16) != 0) {
        perror("myproject");
        return 1;
    }
    signal(SIGPIPE, SIG_IGN);
    for (;;) {
        int client = accept(listener, NULL, NULL);

        if (client >= 0)
            answer(client);
    }
}

int main(int argc, char **argv)
{
    started = time(NULL);
    if (argc == 3 && strcmp(argv[1], "serve") == 0)
        return serve(atoi(argv[2]));
    write_status(stdout);
    return 0;
}
