// The benchmarks' UDP client, in C so that it is never the slower side.
//   load flood PORT COUNT    sends datagrams of 64 bytes to a socket of its own, at full speed
//   load ping PORT COUNT     prints the median and 99th percentile round trip, in microseconds
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

enum { SIZE = 64, BATCH = 64 };

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1e6 + t.tv_nsec / 1e3;
}

static void require(int ok, const char *what) {
  if (!ok) {
    perror(what);
    exit(1);
  }
}

static int ascending(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

static void flood(int out, int count) {
  char payload[SIZE];
  memset(payload, 'x', SIZE);
  struct iovec part = {payload, SIZE};
  struct mmsghdr batch[BATCH];
  for (int i = 0; i < BATCH; i++) batch[i] = (struct mmsghdr){.msg_hdr = {.msg_iov = &part, .msg_iovlen = 1}};
  double start = now();
  for (int left = count; left > 0;) {
    int sent = sendmmsg(out, batch, left < BATCH ? left : BATCH, 0);
    require(sent > 0, "sendmmsg");
    left -= sent;
  }
  printf("%.2f\n", (now() - start) / 1e6);
}

static void ping(int out, int count) {
  double *trips = calloc(count, sizeof *trips);
  struct timeval patience = {5, 0};
  setsockopt(out, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  for (int i = 0; i < count; i++) {
    char request[SIZE + 1], reply[SIZE + 1];
    snprintf(request, sizeof request, "%064d", i);
    double start = now();
    require(send(out, request, SIZE, 0) == SIZE, "send");
    require(recv(out, reply, sizeof reply, 0) == SIZE && !memcmp(request, reply, SIZE), "reply");
    trips[i] = now() - start;
  }
  qsort(trips, count, sizeof *trips, ascending);
  printf("%.1f %.1f\n", trips[count / 2], trips[count / 100 * 99]);
  free(trips);
}

int main(int argc, char **argv) {
  require(argc == 4, "usage: load flood|ping PORT COUNT");
  struct sockaddr_in to = {AF_INET, htons(atoi(argv[2])), {htonl(INADDR_LOOPBACK)}, {0}};
  int flooding = !strcmp(argv[1], "flood");
  // Without a socket on the port, every datagram would draw an ICMP error.
  if (flooding) require(!bind(socket(AF_INET, SOCK_DGRAM, 0), (struct sockaddr *)&to, sizeof to), "bind");
  int out = socket(AF_INET, SOCK_DGRAM, 0);
  require(!connect(out, (struct sockaddr *)&to, sizeof to), "connect");
  (flooding ? flood : ping)(out, atoi(argv[3]));
}
