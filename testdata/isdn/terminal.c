/*
 * A primary rate terminal on libpri, for testing the live exchange.
 *
 *   cc -o terminal terminal.c -lpri && ./terminal SOCKET [ni2|euro]
 *
 * It reads one command a line and prints one event a line. N is a slot that
 * names a call; incoming calls take the slots from 50 up.
 *
 *   call N NUMBER CHANNEL    hold N      retrieve N CHANNEL|any
 *   answer N CHANNEL         alert N CHANNEL
 *   hangup N                 restart CHANNEL
 */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include <libpri.h>

enum { SLOTS = 100, FIRST_INCOMING = 50, ANY_CHANNEL = 0xff };

static struct pri *pri;
static q931_call *calls[SLOTS];
static int incoming = FIRST_INCOMING;

static void die(const char *what)
{
	perror(what);
	exit(2);
}

static void complain(struct pri *unused, char *text)
{
	(void)unused;
	fprintf(stderr, "libpri: %s", text);
}

static int slot_of(q931_call *call)
{
	for (int n = 0; n < SLOTS; n++)
		if (calls[n] == call)
			return n;
	return -1;
}

static int setup(int n, char *number, int channel)
{
	struct pri_sr *request = pri_sr_new();
	pri_sr_set_channel(request, channel, 1, 0);
	pri_sr_set_bearer(request, PRI_TRANS_CAP_SPEECH, PRI_LAYER_1_ULAW);
	pri_sr_set_called(request, number, PRI_UNKNOWN, 1);
	calls[n] = pri_new_call(pri);
	int failed = pri_setup(pri, calls[n], request);
	pri_sr_free(request);
	return failed;
}

static int command(const char *line)
{
	char verb[16] = "", word[40] = "";
	int n = -1, channel = 0;
	sscanf(line, "%15s %d %39s %d", verb, &n, word, &channel);
	if (n < 0 || n >= SLOTS)
		return -1;
	if (!strcmp(verb, "call"))
		return setup(n, word, channel);
	if (!strcmp(verb, "restart"))
		return pri_reset(pri, n);
	if (!calls[n])
		return -1;
	if (!strcmp(verb, "hold"))
		return pri_hold(pri, calls[n]);
	if (!strcmp(verb, "retrieve"))
		return pri_retrieve(pri, calls[n], strcmp(word, "any") ? atoi(word) : ANY_CHANNEL);
	if (!strcmp(verb, "alert"))
		return pri_acknowledge(pri, calls[n], atoi(word), 0);
	if (!strcmp(verb, "answer"))
		return pri_answer(pri, calls[n], atoi(word), 0);
	if (!strcmp(verb, "hangup"))
		return pri_hangup(pri, calls[n], PRI_CAUSE_NORMAL_CLEARING);
	return -1;
}

static void cleared(pri_event *e)
{
	int n = slot_of(e->hangup.call);
	if (n < 0)
		return;
	if (e->hangup.cause > 0)
		printf("cleared %d cause %d\n", n, e->hangup.cause);
	else
		printf("cleared %d\n", n);
	calls[n] = NULL;
	if (e->e != PRI_EVENT_HANGUP_ACK)
		pri_hangup(pri, e->hangup.call, e->hangup.cause);
}

static void report(pri_event *e)
{
	switch (e ? e->e : 0) {
	case 0:
		break;
	case PRI_EVENT_DCHAN_UP:
		puts("up");
		break;
	case PRI_EVENT_RING:
		if (incoming == SLOTS)
			incoming = FIRST_INCOMING;
		calls[incoming] = e->ring.call;
		printf("ring %d from %s channel %d\n", incoming++, e->ring.callingnum, e->ring.channel & 0xff);
		break;
	case PRI_EVENT_PROCEEDING:
		printf("proceeding %d channel %d\n", slot_of(e->proceeding.call), e->proceeding.channel & 0xff);
		break;
	case PRI_EVENT_RINGING:
		printf("alerting %d\n", slot_of(e->ringing.call));
		break;
	case PRI_EVENT_ANSWER:
		printf("answered %d\n", slot_of(e->answer.call));
		break;
	case PRI_EVENT_HOLD_ACK:
		printf("held %d\n", slot_of(e->hold_ack.call));
		break;
	case PRI_EVENT_HOLD_REJ:
		printf("hold-rejected %d cause %d\n", slot_of(e->hold_rej.call), e->hold_rej.cause);
		break;
	case PRI_EVENT_RETRIEVE_ACK:
		printf("retrieved %d channel %d\n", slot_of(e->retrieve_ack.call), e->retrieve_ack.channel & 0xff);
		break;
	case PRI_EVENT_RETRIEVE_REJ:
		printf("retrieve-rejected %d cause %d\n", slot_of(e->retrieve_rej.call), e->retrieve_rej.cause);
		break;
	case PRI_EVENT_NOTIFY:
		printf("notified %d %#x\n", slot_of(e->notify.call), e->notify.info);
		break;
	case PRI_EVENT_RESTART_ACK:
		printf("restarted %d\n", e->restartack.channel & 0xff);
		break;
	case PRI_EVENT_HANGUP_REQ:
	case PRI_EVENT_HANGUP:
	case PRI_EVENT_HANGUP_ACK:
		cleared(e);
		break;
	default:
		printf("other %s\n", pri_event2str(e->e));
	}
}

/* The milliseconds until libpri's next timer, or -1 if none runs. */
static int next_timeout(void)
{
	struct timeval now, *next = pri_schedule_next(pri);
	if (!next)
		return -1;
	gettimeofday(&now, NULL);
	long ms = (next->tv_sec - now.tv_sec) * 1000 + (next->tv_usec - now.tv_usec) / 1000;
	return ms < 0 ? 0 : ms + 1;
}

static int connect_to(const char *path)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	strncpy(address.sun_path, path, sizeof address.sun_path - 1);
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);
	if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof address) < 0)
		die(path);
	fcntl(fd, F_SETFL, O_NONBLOCK);
	return fd;
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		fputs("usage: terminal SOCKET [ni2|euro]\n", stderr);
		return 2;
	}
	int fd = connect_to(argv[1]);
	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	pri_set_error(complain);
	pri_set_message(complain);
	pri = pri_new(fd, PRI_CPE, argc > 2 && !strcmp(argv[2], "euro") ? PRI_SWITCH_EUROISDN_E1 : PRI_SWITCH_NI2);
	if (!pri)
		die("pri_new");
	pri_hold_enable(pri, 1);
	pri_hangup_fix_enable(pri, 1);

	for (;;) {
		struct pollfd fds[] = {{.fd = fd, .events = POLLIN}, {.fd = STDIN_FILENO, .events = POLLIN}};
		char line[128];
		if (poll(fds, 2, next_timeout()) < 0)
			die("poll");
		if (fds[0].revents & (POLLHUP | POLLERR)) {
			puts("closed");
			return 0;
		}
		if (fds[0].revents)
			report(pri_check_event(pri));
		else if (!fds[1].revents)
			report(pri_schedule_run(pri));
		else if (!fgets(line, sizeof line, stdin))
			return 0;
		else if (command(line))
			printf("libpri refused: %s", line);
	}
}
