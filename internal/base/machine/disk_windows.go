package machine

import "golang.org/x/sys/windows"

func freeDisk(dir string) (free uint64, err error) {
	path, err := windows.UTF16PtrFromString(dir)
	if err != nil {
		return 0, err
	}
	err = windows.GetDiskFreeSpaceEx(path, &free, nil, nil)
	return free, err
}

// NeedFileSize finds no limit on this system.
func NeedFileSize(bytes int64) error { return nil }

// NeedWritable cannot tell on this system, where the first write reports the error.
func NeedWritable(dir string) error { return nil }
