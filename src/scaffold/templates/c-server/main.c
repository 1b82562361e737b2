#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

static const char ANSWER[] = "HTTP/1.0 200 OK\r\n\r\nHello from @NAME@\n";

int main(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(8766)};
    int server = socket(AF_INET, SOCK_STREAM, 0), reuse = 1;
    char request[1024];

    signal(SIGPIPE, SIG_IGN);
    setsockopt(server, SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse);
    if (bind(server, (struct sockaddr *)&address, sizeof address) < 0 || listen(server, 8) < 0) {
        perror("port 8766");
        return 1;
    }
    for (;;) {
        int client = accept(server, NULL, NULL);

        if (read(client, request, sizeof request) > 0 && write(client, ANSWER, sizeof ANSWER - 1) < 0)
            perror("answer");
        close(client);
    }
}
