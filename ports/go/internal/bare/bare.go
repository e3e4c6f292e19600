// Package bare keeps the machine's own settings out of tests that compare whole events.
package bare

import "os"

// Environment unsets the variables that give an event its environment, version, commit and region.
func Environment() {
	for _, name := range []string{
		"WIDE_ENVIRONMENT", "APP_ENV", "WIDE_VERSION", "SERVICE_VERSION", "APP_VERSION", "WIDE_COMMIT", "GIT_COMMIT", "COMMIT_SHA",
		"GITHUB_SHA", "VERCEL_GIT_COMMIT_SHA", "WIDE_REGION", "AWS_REGION", "FLY_REGION", "VERCEL_REGION", "DENO_REGION",
	} {
		os.Unsetenv(name)
	}
}
