package launch

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// withholdMemory tells the kernel to give forks zeros in place of this process's
// own memory. A keeper would drop it anyway, and sharing it first costs the
// caller a fault for each page that it next writes. A kernel may ignore this.
var withholdMemory = sync.OnceFunc(func() {
	mappings, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(mappings)) {
		var from, to, offset, inode uintptr
		var rights, device string
		if _, err := fmt.Sscanf(line, "%x-%x %s %x %s %d", &from, &to, &rights, &offset, &device, &inode); err == nil && rights == "rw-p" && inode == 0 {
			_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, from, to-from, unix.MADV_WIPEONFORK)
		}
	}
})

// spare holds the memory of Scripts whose keepers are gone, since mapping it
// anew is a tenth of the cost of a short run.
var spare = make(chan []byte, 2)

// mapShared returns zeroed memory for a Script.
func mapShared() ([]byte, error) {
	select {
	case memory := <-spare:
		return memory, nil
	default:
	}
	memory, err := unix.Mmap(-1, 0, int(unsafe.Sizeof(shared{})), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_ANON|unix.MAP_NORESERVE)
	if err != nil {
		return nil, fmt.Errorf("mapping memory: %w", err)
	}
	return memory, nil
}

// Close frees the Script, and reaps its keeper once that has exited. It does not
// wait, because taking namespaces apart is slow.
func (s *Script) Close() {
	go func() {
		for s.keeper != 0 {
			if _, err := unix.Wait4(s.keeper, nil, 0, nil); err != unix.EINTR {
				break
			}
		}
		// Only a keeper that saw all its descendants die leaves nobody else with this memory.
		if s.shared.finished {
			clear(s.memory[:unsafe.Offsetof(s.shared.steps)])
			clear(s.shared.steps[:len(s.purposes)])
			clear(s.shared.data[:s.used])
			select {
			case spare <- s.memory:
				return
			default:
			}
		}
		_ = unix.Munmap(s.memory) // it fails only for a range that is not mapped
	}()
}
