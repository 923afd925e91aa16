//go:build prolaag

package memory

// The compiler inlines the methods of an Entry only where their package is imported.
import _ "github.com/prolaag/prolaag/arch/amd64"
