package algebra

import (
	"math/big"
	"testing"
)

func TestGCDOfLongNumbers(t *testing.T) {
	common := new(big.Int).Lsh(big.NewInt(7), slowGCDBits)
	a, b := new(big.Int).Mul(common, big.NewInt(-15)), new(big.Int).Mul(common, big.NewInt(22))
	if new(ring).gcd(a, b).Cmp(common) != 0 || a.Sign() >= 0 {
		t.Error("the gcd is wrong, or an operand changed")
	}
}
