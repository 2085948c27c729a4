// The arithmetic behind Field and Element. An Element holds a rational itself. Any other element
// points to data that only its field's FieldModel understands, and passes each operation to that.
// There are two models, in padic_model.cc and laurent_model.cc. field/field.h defines the terms.

#ifndef POLYDISC_FIELD_INTERNAL_FIELD_MODEL_H_
#define POLYDISC_FIELD_INTERNAL_FIELD_MODEL_H_

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "field/element.h"
#include "field/rational.h"
#include "field/residue_field.h"

namespace polydisc::internal {

// coefficient * alpha^alpha_power * pi^exponent, where pi is p or t. But Numerator's exponent is
// that of the model's symbol, which may be a generator with any valuation.
struct ElementTerm {
  Rational coefficient;
  int alpha_power = 0;
  Rational exponent;
};

// By increasing exponent, then increasing power of alpha, with no zero coefficient.
using ElementTerms = std::vector<ElementTerm>;

// Appends the terms of digit * pi^v.
void AppendDigit(const ResidueField& residues, Digit digit, const Rational& v, ElementTerms& terms);

// A polynomial's coefficients, constant term first, and how often it divides another.
struct RepeatedFactor {
  std::vector<Element> coefficients;
  int multiplicity = 1;
};

struct Presentation;  // See padic_model.h.

// What an element that is not rational holds. Each model has its own subclass.
struct ElementData {
  explicit ElementData(std::shared_ptr<const FieldModel> owner) : model(std::move(owner)) {}
  virtual ~ElementData() = default;
  std::shared_ptr<const FieldModel> model;
};

// The arithmetic of one field. Every operand may be rational, and none is zero unless it says so.
class FieldModel : public std::enable_shared_from_this<FieldModel> {
 public:
  FieldModel(std::optional<ResidueField> residues, Rational ramification, std::string symbol)
      : residues_(std::move(residues)),
        ramification_(std::move(ramification)),
        symbol_(std::move(symbol)) {}
  virtual ~FieldModel() = default;

  const std::optional<ResidueField>& residues() const { return residues_; }
  const Rational& ramification() const { return ramification_; }

  // What elements are written in: "2" or "t", or the name of a generator.
  const std::string& symbol() const { return symbol_; }

  // The terms may come in any order, repeat, and have any exponent in the value group.
  virtual Element FromTerms(const ElementTerms& terms) const = 0;

  // x is Numerator(x) / Denominator(x). Only a Laurent series can have a denominator other than 1.
  virtual ElementTerms Numerator(const Element& x) const = 0;
  virtual ElementTerms Denominator(const Element& /*x*/) const { return {{1, 0, 0}}; }
  virtual bool HasDenominator(const Element& /*x*/) const { return false; }

  virtual Element Add(const Element& a, const Element& b) const = 0;
  virtual Element Multiply(const Element& a, const Element& b) const = 0;
  virtual Element Inverse(const Element& x) const = 0;
  virtual Rational Val(const Element& x) const = 0;

  // The sum of the digits of x below the valuation v, which is in the value group.
  virtual Element Truncate(const Element& x, const Rational& v) const = 0;

  // An element that agrees with x below the valuation v, and is 0 if it can be. See Field::Shorten.
  virtual Element Shorten(const Element& x, const Rational& v) const { return Truncate(x, v); }

  // The number of the digit at 0 of an element of size at most 1. For series it must be that digit.
  virtual Digit Residue(const Element& x) const;

  // Null unless the field is p-adic.
  virtual const Presentation* presentation() const { return nullptr; }

  // A fraction that agrees with x below the valuation v and is short for that many digits, if there
  // is one.
  virtual std::optional<Element> Reconstruct(const Element& x, const Rational& v) const = 0;

  virtual int64_t Bits(const Element& x) const = 0;

  // A hash, which is the same for equal elements. This and Bits require an x that is not rational.
  virtual uint64_t Fingerprint(const Element& x) const = 0;

  // Over F_q((t)): the factors of a polynomial that are irreducible over the rational functions and
  // separable, which means without repeated roots. Nothing over any other field.
  virtual std::optional<std::vector<RepeatedFactor>> SeparableFactors(
      const std::vector<Element>& /*coefficients*/) const {
    return std::nullopt;
  }

  static Element Wrap(Rational x) {
    Element element;
    element.rational_ = std::move(x);
    return element;
  }

 protected:
  static Element Wrap(std::shared_ptr<const ElementData> data) {
    Element element;
    element.data_ = std::move(data);
    return element;
  }

  // Null for a rational.
  template <typename Data>
  static const Data* Unwrap(const Element& x) {
    return static_cast<const Data*>(x.data_.get());
  }

 private:
  std::optional<ResidueField> residues_;
  Rational ramification_;
  std::string symbol_;
};

// F_q((t^(1/e))), or Q((t^(1/e))) without a residue field, held as rational functions.
std::shared_ptr<const FieldModel> MakeLaurentModel(const std::optional<ResidueField>& residues,
                                                   const Rational& ramification);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_FIELD_MODEL_H_
