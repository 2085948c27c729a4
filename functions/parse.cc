#include "functions/parse.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "field/internal/constant_expressions.h"
#include "field/status_macros.h"
#include "functions/internal/polynomial_syntax.h"
#include "functions/internal/size_limits.h"
#include "functions/internal/variable_names.h"
#include "geometry/internal/disc_syntax.h"

namespace polydisc {
namespace {

using internal::PolynomialReader;
using internal::Syntax;
using Kind = Syntax::Kind;

// Whether a function is called anywhere inside. That tells the real absolute value, as in
// abs(val(x) - 1), from the field's, as in abs(x - 1).
bool HasRealFunction(const Field& field, const Syntax& syntax) {
  if (syntax.kind == Kind::kCall) {
    return !internal::IsDiscLiteral(syntax) && !internal::IsResidueClass(syntax) &&
           !internal::IsGenerator(field, syntax);
  }
  return std::ranges::any_of(syntax.children,
                             [&](const Syntax& child) { return HasRealFunction(field, child); });
}

// Reads the part of an expression that takes real values.
class ObjectiveReader {
 public:
  ObjectiveReader(const Field& field, const std::vector<std::string>& variables)
      : field_(field), polynomials_(field, variables) {}

  absl::StatusOr<Objective> Read(const Syntax& syntax) {
    switch (syntax.kind) {
      case Kind::kNumber:
        return Objective::Constant(field_, syntax.number);
      case Kind::kName:
        return syntax.Error("'", syntax.name, "' is not a real number; write |", syntax.name,
                            "| or val(", syntax.name, ")");
      case Kind::kCall:
        return ReadCall(syntax);
      case Kind::kPower:
        return ReadPower(syntax);
      default:
        return ReadChain(syntax);
    }
  }

 private:
  // Reads a sum or a product. An inverted child is subtracted, or divided by.
  absl::StatusOr<Objective> ReadChain(const Syntax& syntax) {
    ASSIGN_OR_RETURN(Objective total, Read(syntax.children[0]));
    if (syntax.children[0].inverted) total = -std::move(total);
    for (size_t i = 1; i < syntax.children.size(); ++i) {
      const Syntax& child = syntax.children[i];
      ASSIGN_OR_RETURN(const Objective part, Read(child));
      if (syntax.kind == Kind::kSum) {
        child.inverted ? total -= part : total += part;
      } else if (child.inverted && part.dimension() == 0 &&
                 part.Evaluate({}).value_or(1).is_zero()) {
        return child.Error("division by zero");
      } else {
        child.inverted ? total /= part : total *= part;
      }
    }
    return total;
  }

  absl::StatusOr<Objective> ReadPower(const Syntax& syntax) {
    ASSIGN_OR_RETURN(const Objective base, Read(syntax.children[0]));
    ASSIGN_OR_RETURN(const Rational exponent, internal::EvaluateRational(syntax.children[1]));
    if (exponent.Abs() > internal::kMaxPower)
      return syntax.children[1].Error("the exponent is past the limit of ", internal::kMaxPower);
    return base.Pow(exponent);
  }

  absl::StatusOr<Objective> ReadPolynomial(const Syntax& call) {
    ASSIGN_OR_RETURN(const PolynomialReader::Quotient f, polynomials_.Read(call.children[0]));
    if (call.name == "abs")
      return f.denominator ? Objective::Abs(f.numerator) / Objective::Abs(*f.denominator)
                           : Objective::Abs(f.numerator);
    return f.denominator ? Objective::Val(f.numerator) - Objective::Val(*f.denominator)
                         : Objective::Val(f.numerator);
  }

  absl::StatusOr<Objective> ReadCall(const Syntax& call) {
    const std::string& name = call.name;
    if (internal::IsDiscLiteral(call))
      return call.Error("a disc is not a real number; put it between bars");
    const bool variadic = name == "max" || name == "min";
    const std::vector<std::string> unary = {"abs", "val", "exp", "log", "sqrt", "tanh", "sigmoid"};
    if (!variadic && std::ranges::count(unary, name) == 0) {
      return call.Error("unknown function '", name,
                        "'; there are abs, val, exp, log, sqrt, tanh, sigmoid, max and min");
    }
    if (!variadic && call.children.size() != 1)
      return call.Error("'", name, "' takes one argument");
    if (name == "val" || (name == "abs" && !HasRealFunction(field_, call.children[0])))
      return ReadPolynomial(call);
    ASSIGN_OR_RETURN(Objective x, Read(call.children[0]));
    if (name == "abs") return Abs(std::move(x));
    if (name == "sqrt") return x.Pow({1, 2});
    if (name == "exp") return Exp(std::move(x));
    if (name == "log") return Log(std::move(x));
    if (name == "tanh") return Tanh(std::move(x));
    if (name == "sigmoid") return Sigmoid(std::move(x));
    for (size_t i = 1; i < call.children.size(); ++i) {
      ASSIGN_OR_RETURN(const Objective y, Read(call.children[i]));
      x = name == "max" ? Max(std::move(x), y) : Min(std::move(x), y);
    }
    return x;
  }

  Field field_;
  PolynomialReader polynomials_;
};

absl::StatusOr<std::vector<std::string>> UnknownsOf(const Field& field, const Syntax& syntax,
                                                    const std::vector<std::string>& given) {
  ASSIGN_OR_RETURN(std::vector<std::string> names, internal::FindVariables(field, syntax, given));
  if (given.empty()) RETURN_IF_ERROR(internal::CheckUnlisted(field, syntax, names));
  return names;
}

absl::StatusOr<DiscPolynomial> ReadWhole(const Field& field, const Syntax& syntax,
                                         std::vector<std::string>* variables) {
  ASSIGN_OR_RETURN(
      std::vector<std::string> names,
      internal::FindVariables(field, syntax,
                              variables != nullptr ? *variables : std::vector<std::string>()));
  ASSIGN_OR_RETURN(PolynomialReader::Quotient f, PolynomialReader(field, names).Read(syntax));
  if (f.denominator) return syntax.Error("a polynomial cannot divide by a variable or a disc");
  if (variables != nullptr) *variables = std::move(names);
  return std::move(f.numerator);
}

}  // namespace

absl::StatusOr<Polynomial> ParsePolynomial(const Field& field, absl::string_view text,
                                           std::vector<std::string>* variables) {
  ASSIGN_OR_RETURN(const Syntax syntax, internal::ParseSyntax(text));
  ASSIGN_OR_RETURN(const DiscPolynomial f, ReadWhole(field, syntax, variables));
  if (f.parts().size() > 1)
    return syntax.Error("this polynomial needs exact coefficients, not discs");
  return f.parts()[0].polynomial;
}

absl::StatusOr<DiscPolynomial> ParseEquation(const Field& field, absl::string_view text,
                                             std::vector<std::string>* variables) {
  ASSIGN_OR_RETURN(const std::vector<Syntax> list, internal::ParseEquationList(text));
  if (list.size() > 1) return list[1].Error("expected one equation, but another follows a comma");
  ASSIGN_OR_RETURN(DiscPolynomial f, ReadWhole(field, list[0], variables));
  // What looks like its one variable may be the field's generator.
  if (internal::FindVariables(field, list[0], {})->empty())
    RETURN_IF_ERROR(internal::CheckUnlisted(field, list[0], {}));
  return f;
}

absl::Status CheckColumnNames(const Field& field, const std::vector<std::string>& headers) {
  for (const std::string& name : headers) {
    if (!name.empty() && internal::NamesConstant(field, name))
      return internal::BadInput("'", name, "' is an element of ", field.name(),
                                ", so rename that column");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<DiscPolynomial>> ParseEquations(const Field& field,
                                                           const std::vector<std::string>& texts,
                                                           std::vector<std::string>& variables) {
  const auto place = [&](size_t k, const absl::Status& status) {
    return texts.size() == 1 ? status : internal::At(absl::StrCat("equation ", k + 1), status);
  };
  Syntax all;  // A child for each text, with a child for each of its equations.
  for (size_t k = 0; k < texts.size(); ++k) {
    absl::StatusOr<std::vector<Syntax>> list = internal::ParseEquationList(texts[k]);
    RETURN_IF_ERROR(place(k, list.status()));
    all.children.emplace_back().children = *std::move(list);
    if (!variables.empty())
      RETURN_IF_ERROR(
          place(k, internal::FindVariables(field, all.children[k], variables).status()));
  }
  ASSIGN_OR_RETURN(variables, UnknownsOf(field, all, variables));
  std::vector<DiscPolynomial> equations;
  for (size_t k = 0; k < texts.size(); ++k) {
    for (const Syntax& syntax : all.children[k].children) {
      absl::StatusOr<DiscPolynomial> f = ReadWhole(field, syntax, &variables);
      RETURN_IF_ERROR(place(k, f.status()));
      equations.push_back(*std::move(f));
    }
  }
  return equations;
}

absl::StatusOr<Objective> ParseObjective(const Field& field, absl::string_view text,
                                         std::vector<std::string> variables) {
  ASSIGN_OR_RETURN(const Syntax syntax, internal::ParseSyntax(text));
  ASSIGN_OR_RETURN(variables, UnknownsOf(field, syntax, variables));
  ASSIGN_OR_RETURN(Objective objective, ObjectiveReader(field, variables).Read(syntax));
  objective.set_variables(std::move(variables));
  return objective;
}

}  // namespace polydisc
