// FLINT's integers, for the sources that call FLINT. No public header includes this one, because
// FLINT defines `ulong` and `slong` as macros.

#ifndef POLYDISC_FIELD_INTERNAL_FLINT_H_
#define POLYDISC_FIELD_INTERNAL_FLINT_H_

#include <gmp.h>
#include <mpfr.h>

// FLINT 3 declares its conversions from and to those two only if their headers come first.
#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/ulong_extras.h>

#include <type_traits>
#include <utility>

#include "field/rational.h"

namespace polydisc::internal {

static_assert(sizeof(Rational) == sizeof(fmpq) && std::is_standard_layout_v<Rational>);

inline fmpq* Raw(Rational& x) { return reinterpret_cast<fmpq*>(&x); }
inline const fmpq* Raw(const Rational& x) { return reinterpret_cast<const fmpq*>(&x); }
inline fmpz* Num(Rational& x) { return fmpq_numref(Raw(x)); }
inline const fmpz* Num(const Rational& x) { return fmpq_numref(Raw(x)); }
inline fmpz* Den(Rational& x) { return fmpq_denref(Raw(x)); }
inline const fmpz* Den(const Rational& x) { return fmpq_denref(Raw(x)); }

// Owns a FLINT struct: the constructor initialises it, and the destructor clears it. The context,
// if FLINT wants one, must outlive it.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name types.
#define POLYDISC_FLINT_OWNER(Name, type)                \
  class Name {                                          \
   public:                                              \
    template <typename... Arguments>                    \
    explicit Name(Arguments... arguments) {             \
      type##_init(value_, arguments...);                \
    }                                                   \
    Name(const Name&) = delete;                         \
    Name& operator=(const Name&) = delete;              \
    ~Name() { type##_clear(value_); }                   \
    type##_struct* get() { return value_; }             \
    const type##_struct* get() const { return value_; } \
                                                        \
   private:                                             \
    type##_t value_;                                    \
  }

#define POLYDISC_FLINT_OWNER_IN(Name, type, context_type)                     \
  class Name {                                                                \
   public:                                                                    \
    explicit Name(const context_type##_struct* context) : context_(context) { \
      type##_init(value_, context_);                                          \
    }                                                                         \
    Name(const Name&) = delete;                                               \
    Name& operator=(const Name&) = delete;                                    \
    ~Name() { type##_clear(value_, context_); }                               \
    type##_struct* get() { return value_; }                                   \
    const type##_struct* get() const { return value_; }                       \
                                                                              \
   private:                                                                   \
    const context_type##_struct* context_;                                    \
    type##_t value_;                                                          \
  }
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_FLINT_H_
