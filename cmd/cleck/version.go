package main

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"
)

const developmentVersion = "development"

// version is set by the linker when a release is built.
var version = developmentVersion

var versionCommand = command{
	name:    "version",
	summary: "Print the version",
	define:  func(*pflag.FlagSet) action { return runVersion },
}

func runVersion(_ context.Context, ui *console, _ []string) (status, error) {
	fmt.Fprintf(ui, "cleck %s, %s, %s/%s\n", versionName(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return statusOK, nil
}

// versionName is the release's version, or else the one that Go recorded for the module.
func versionName() string {
	if version != developmentVersion {
		return version
	}
	info, found := debug.ReadBuildInfo()
	if found && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return developmentVersion
}
