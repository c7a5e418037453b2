/* Imposes the rules of other people's disks on a real process, through LD_PRELOAD.
 *
 * LOCK_ERRNO   every lock fails with this number, as on Lustre or NFS without locks
 * FULL_FOLDER  opening a file for writing under this path fails with EDQUOT, unless its name has "lock" or ".antagon-"
 * HOST_NAME    the name of this host
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static int locks_fail(void) {
  const char *number = getenv("LOCK_ERRNO");
  if (number) errno = atoi(number);
  return number != NULL;
}

static int over_quota(const char *path, int flags) {
  const char *folder = getenv("FULL_FOLDER");
  if (!folder || (flags & O_ACCMODE) == O_RDONLY || strncmp(path, folder, strlen(folder))) return 0;
  const char *name = strrchr(path, '/');
  if (strstr(name, "lock") || strstr(name, ".antagon-")) return 0; /* empty files take no blocks */
  errno = EDQUOT;
  return 1;
}

int flock(int file, int operation) {
  int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
  return locks_fail() ? -1 : real(file, operation);
}

#define WITH_LAST(last, type, value) va_list more; va_start(more, last); type value = va_arg(more, type); va_end(more)

#define FCNTL(name) \
  int name(int file, int command, ...) { \
    WITH_LAST(command, void *, argument); \
    int (*real)(int, int, ...) = dlsym(RTLD_NEXT, #name); \
    int is_lock = command == F_GETLK || command == F_SETLK || command == F_SETLKW; \
    return is_lock && locks_fail() ? -1 : real(file, command, argument); \
  }
FCNTL(fcntl)
FCNTL(fcntl64)

#define OPEN(name) \
  int name(const char *path, int flags, ...) { \
    WITH_LAST(flags, int, mode); \
    int (*real)(const char *, int, ...) = dlsym(RTLD_NEXT, #name); \
    return over_quota(path, flags) ? -1 : real(path, flags, mode); \
  }
OPEN(open)
OPEN(open64)

int gethostname(char *name, size_t length) {
  int (*real)(char *, size_t) = dlsym(RTLD_NEXT, "gethostname");
  if (!getenv("HOST_NAME")) return real(name, length);
  strncpy(name, getenv("HOST_NAME"), length);
  return 0;
}
