#include "functions/pari.h"

#include "field/internal/testing.h"
#include "functions/parse.h"
#include "geometry/parse.h"

namespace polydisc {
namespace {

TEST(OtherSystems, SpellFields) {
  for (const char* text :
       {"Qp(5)", "Qp(5, 20)", "5-adic", "pAdicField(5)", "padic_field(5, precision=9)", "ℚ_5", "ℚ₅",
        "\\mathbb{Q}_{5}", "5-adic Field with capped relative precision 20",
        "Field of 5-adic numbers"})
    EXPECT_EQ(K(text), K("Q_5")) << text;
  EXPECT_EQ(K("GF(2^2)((t))"), K("F_4((t))"));
  EXPECT_EQ(K("QQ((t))"), K("Q((t))"));
  for (const char* text : {"Qp(5", "Qp(6)", "GF(5)", "5-adic Ring", "Qp(5)((t))", "Qp(5^99)"})
    EXPECT_FALSE(ParseField(text).ok()) << text;
}

TEST(OtherSystems, SpellDiscs) {
  EXPECT_EQ(Ok(ParseDisc(K("Q_5"), "...3201")).ToString(), "B(426,4)");
  EXPECT_EQ(Ok(ParseDisc(K("Q_5"), "…03.2")).ToString(), "B(17/5,2)");
  EXPECT_EQ(Ok(ParseDisc(K("Q_11"), "...A1")).ToString(), "B(111,2)");
  EXPECT_EQ(Ok(ParseDisc(K("Q_5"), "1//5 + 5^0 + O(5^2)")).ToString(), "B(6/5,2)");
  EXPECT_EQ(Ok(ParseDisc(K("F_5((t))"), "Mod(2, 5) + Mod(4, 5)*t + O(t^3)")).ToString(),
            "B(2 + 4*t,3)");
  EXPECT_EQ(Ok(ParsePolydisc(K("Q_5"), "[2 + O(5^2), 3]~")).ToString(), "B(2,2), 3");
  EXPECT_TRUE(Refused(ParseDisc(K("Q_5"), "...3701"), "'7' is no digit"));
  EXPECT_TRUE(Refused(ParseDisc(K("Q_5"), "Mod(1, 5)"), "is not in Q_5"));
  EXPECT_TRUE(Refused(ParseEquation(K("Q_5"), "x = 1 = 2"), "column 7"));
}

TEST(ToPari, WritesWhatReadsBack) {
  for (const auto& [field, text, shown] :
       {std::tuple("Q_5", "B(1,3)*x^2 = x/5 + O(5^-1)", "(1 + O(5^3))*x^2 + (-1/5)*x + (O(5^-1))"),
        {"F_3((t))", "x - B(t,2)", "(Mod(1, 3)*(1))*x + (Mod(1, 3)*(2*t) + O(t^2))"}}) {
    EXPECT_EQ(Ok(ToPari(Ok(ParseEquation(K(field), text)), {"x"})), shown);
    EXPECT_EQ(Ok(ToPari(Ok(ParseEquation(K(field), shown)), {"x"})), shown);
  }
  for (const char* name : {"I", "Pi", "sin"})
    EXPECT_EQ(Ok(ToPari(Ok(ParseEquation(K("Q_5"), "y - 2")), {name})), "(1)*x + (-2)");
  EXPECT_EQ(Ok(ToPari(Ok(ParseDisc(K("Q_5"), "B(27,5/2)")))), "2 + O(5^2)");
  EXPECT_TRUE(Refused(ToPari(Disc::Gauss(K("Q_4"))), "Q_4"));
}

}  // namespace
}  // namespace polydisc
