// Preloaded into ahpackd, makes each sync take 4 ms longer, as on a disk without a write cache.
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int fdatasync(int fildes) {
  usleep(4000);
  return static_cast<int>(syscall(SYS_fdatasync, fildes));
}
