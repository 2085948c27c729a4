#include "embedding/internal/fitting/row_kernels.h"

#include <algorithm>
#include <cstdlib>

#include "absl/types/span.h"
#include "field/support/instruction_sets.h"

// Highway includes this file once for each instruction set, and one is chosen at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "embedding/internal/fitting/row_kernels.cc"
#include <hwy/foreach_target.h>

// This must come after.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace polydisc::internal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kBlock>;
using Vector = hn::Vec<Tag>;

HWY_INLINE Vector Get(const float* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void Put(Vector x, float* to) { hn::StoreU(x, Tag(), to); }
HWY_INLINE Vector All(float x) { return hn::Set(Tag(), x); }
HWY_INLINE int Width() { return static_cast<int>(hn::Lanes(Tag())); }
HWY_INLINE size_t At(int block) { return static_cast<size_t>(block) * kBlock; }

HWY_INLINE float SumOfBlock(const float* x) {
  std::array<float, 4> part;
  for (int i = 0; i < 4; ++i) part[i] = (x[i] + x[i + 4]) + (x[i + 8] + x[i + 12]);
  return (part[0] + part[2]) + (part[1] + part[3]);
}

std::array<float, 3> ShiftedLossesKernel(const PairRow& pairs, const float* in_tree, int begin,
                                         int end, float middle, float step) {
  std::array<std::array<float, kBlock>, 3> sums;
  for (int lane = 0; lane < kBlock; lane += Width()) {
    Vector below = All(0);
    Vector at = below;
    Vector above = below;
    for (int i = begin + lane; i < end; i += kBlock) {
      const Vector truth = Get(pairs.distance + i);
      const Vector own = hn::Sub(Get(in_tree + i), truth);
      const Vector others = hn::Sub(Get(pairs.others + i), truth);
      Vector weight = Get(pairs.weight + i);
      if (end - i < Width()) weight = hn::IfThenElseZero(hn::FirstN(Tag(), end - i), weight);
      const Vector low = hn::Abs(hn::Max(hn::Add(own, All(middle - step)), others));
      const Vector mid = hn::Abs(hn::Max(hn::Add(own, All(middle)), others));
      const Vector high = hn::Abs(hn::Max(hn::Add(own, All(middle + step)), others));
      below = hn::Add(below, hn::Mul(weight, low));
      at = hn::Add(at, hn::Mul(weight, mid));
      above = hn::Add(above, hn::Mul(weight, high));
    }
    Put(below, &sums[0][lane]);
    Put(at, &sums[1][lane]);
    Put(above, &sums[2][lane]);
  }
  return {SumOfBlock(sums[0].data()), SumOfBlock(sums[1].data()), SumOfBlock(sums[2].data())};
}

// Each lane takes the least of itself and the lanes before it, in doubling steps. With a step of
// -1 it is the lanes after it.
template <int kStep>
HWY_INLINE Vector RunningLeast(Vector x) {
  if constexpr (kStep > -kBlock && kStep < kBlock) {
    if (std::abs(kStep) >= Width()) return x;
    const hn::RebindToSigned<Tag> d;
    const auto from = hn::Min(hn::Max(hn::Iota(d, -kStep), hn::Zero(d)), hn::Set(d, Width() - 1));
    x = RunningLeast<2 * kStep>(
        hn::Min(x, hn::TableLookupLanes(x, hn::IndicesFromVec(Tag(), from))));
  }
  return x;
}

HWY_INLINE Vector Spread(Vector x, int lane) {
  return hn::TableLookupLanes(x,
                              hn::IndicesFromVec(Tag(), hn::Set(hn::RebindToSigned<Tag>(), lane)));
}

HWY_INLINE Vector Apart(Vector depths, float depth, Vector shared) {
  return hn::Add(depths, hn::Sub(All(depth), hn::Add(shared, shared)));
}

void MeasureWalkKernel(const Walk& given, float depth, int begin, int end, float shared,
                       float* row) {
  const Walk walk = given;  // A copy, which the stores below cannot alias.
  Vector least = All(shared);
  int i = begin;
  for (; i >= Width(); i -= Width()) {
    const Vector own = RunningLeast<-1>(Get(walk.gaps + i - Width() + 1));
    Put(Apart(Get(walk.depths + i - Width()), depth, hn::Min(least, own)), row + i - Width());
    least = hn::Min(least, Spread(own, 0));
  }
  for (float rest = hn::GetLane(least); i > 0; --i) {
    rest = std::min(rest, walk.gaps[i]);
    row[i - 1] = walk.depths[i - 1] + (depth - (rest + rest));
  }
  // This runs over into the points after them, which the next loop mends.
  least = All(shared);
  for (i = begin; i < end; i += Width()) Put(Apart(Get(walk.depths + i), depth, least), row + i);
  for (i = end; i < walk.size; i += Width()) {
    const Vector own = RunningLeast<1>(Get(walk.gaps + i));
    Put(Apart(Get(walk.depths + i), depth, hn::Min(least, own)), row + i);
    least = hn::Min(least, Spread(own, Width() - 1));
  }
}

void ShiftRangesKernel(int low, int middle, int high, int count, int* begins, int* ends) {
  const hn::RebindToSigned<Tag> d;
  int i = 0;
  for (; i + Width() <= count; i += Width()) {
    const auto begin = hn::LoadU(d, begins + i);
    const auto inside = hn::AndNot(hn::Lt(begin, hn::Set(d, low)), hn::Lt(begin, hn::Set(d, high)));
    const auto shift = hn::IfThenElseZero(
        inside, hn::IfThenElse(hn::Lt(begin, hn::Set(d, middle)), hn::Set(d, high - middle),
                               hn::Set(d, low - middle)));
    hn::StoreU(hn::Add(begin, shift), d, begins + i);
    hn::StoreU(hn::Add(hn::LoadU(d, ends + i), shift), d, ends + i);
  }
  for (; i < count; ++i) {
    if (begins[i] < low || begins[i] >= high) continue;
    const int shift = (begins[i] < middle ? high : low) - middle;
    begins[i] += shift;
    ends[i] += shift;
  }
}

// Whether each source is at or below a node.
HWY_INLINE hn::Mask<Tag> AreBelow(const SourceView& view, int node, int lane) {
  const Vector sources = Get(&view.sources[lane]);
  return hn::AndNot(hn::Lt(sources, All(static_cast<float>(node))),
                    hn::Lt(sources, All(view.ends[node])));
}

// Going down an edge leads away from a source, unless the source is below it.
void SpreadDistancesKernel(const SourceView& given, float* blocks) {
  const SourceView view = given;
  for (int node = 1; node < std::ssize(view.parents); ++node) {
    const Vector length = All(view.lengths[node]);
    for (int lane = 0; lane < kBlock; lane += Width()) {
      Put(hn::Add(Get(blocks + At(view.parents[node]) + lane),
                  hn::IfThenElse(AreBelow(view, node, lane), hn::Neg(length), length)),
          blocks + At(node) + lane);
    }
  }
}

// An edge feels the pulls of the points on its far side from each source.
void GatherSlopesKernel(const SourceView& given, float* blocks, float* slopes) {
  const SourceView view = given;
  const auto size = static_cast<int>(view.parents.size());
  for (int node = size; node-- > 1;) {
    for (int lane = 0; lane < kBlock; lane += Width()) {
      float* const above = blocks + At(view.parents[node]) + lane;
      Put(hn::Add(Get(above), Get(blocks + At(node) + lane)), above);
    }
  }
  for (int node = 1; node < size; ++node) {
    float* const own = blocks + At(node);
    for (int lane = 0; lane < kBlock; lane += Width()) {
      const Vector below = Get(own + lane);
      Put(hn::IfThenElse(AreBelow(view, node, lane), hn::Sub(Get(blocks + lane), below), below),
          own + lane);
    }
    slopes[node] = SumOfBlock(own);
  }
}

void FindPullsKernel(absl::Span<float* const> blocks, const float* truth, const float* weight,
                     float softness) {
  for (int lane = 0; lane < kBlock; lane += Width()) {
    Vector largest = All(0);
    for (const float* own : blocks) largest = hn::Max(largest, Get(own + lane));
    Vector shares = All(0);
    for (float* own : blocks) {
      const Vector share =
          hn::Max(hn::Add(hn::Sub(Get(own + lane), largest), All(softness)), All(0));
      Put(share, own + lane);
      shares = hn::Add(shares, share);
    }
    // The loss has a corner where the error is 0. This is its slope with the corner rounded off.
    const Vector error = hn::Sub(largest, Get(truth + lane));
    const Vector pull = hn::Div(hn::Mul(Get(weight + lane), error),
                                hn::Mul(hn::Max(hn::Abs(error), All(softness)), shares));
    for (float* own : blocks) Put(hn::Mul(Get(own + lane), pull), own + lane);
  }
}

void DescendKernel(const AdamStep& step, const float* slopes, int size, float* momenta,
                   float* squares, float* lengths) {
  constexpr float kNotZero = 1e-20F;  // Keeps an edge with no pull from dividing 0 by 0.
  for (int i = 0; i < size; i += Width()) {
    const Vector slope = Get(slopes + i);
    Vector momentum = Get(momenta + i);
    Vector square = Get(squares + i);
    momentum = hn::Add(momentum, hn::Mul(All(step.momentum_share), hn::Sub(slope, momentum)));
    square =
        hn::Add(square, hn::Mul(All(step.square_share), hn::Sub(hn::Mul(slope, slope), square)));
    const Vector change =
        hn::Div(hn::Mul(All(step.rate), momentum), hn::Sqrt(hn::Add(square, All(kNotZero))));
    Put(momentum, momenta + i);
    Put(square, squares + i);
    Put(hn::Max(hn::Sub(Get(lengths + i), change), All(0)), lengths + i);
  }
}

}  // namespace polydisc::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polydisc::internal {

std::array<float, 3> ShiftedLosses(const PairRow& pairs, const float* in_tree, int begin, int end,
                                   float middle, float step) {
  return POLYDISC_KERNEL(ShiftedLossesKernel)(pairs, in_tree, begin, end, middle, step);
}

void MeasureWalk(const Walk& walk, float depth, int begin, int end, float shared, float* row) {
  POLYDISC_KERNEL(MeasureWalkKernel)(walk, depth, begin, end, shared, row);
}

void ShiftRanges(int low, int middle, int high, int count, int* begins, int* ends) {
  POLYDISC_KERNEL(ShiftRangesKernel)(low, middle, high, count, begins, ends);
}

void SpreadDistances(const SourceView& view, float* blocks) {
  POLYDISC_KERNEL(SpreadDistancesKernel)(view, blocks);
}

void GatherSlopes(const SourceView& view, float* blocks, float* slopes) {
  POLYDISC_KERNEL(GatherSlopesKernel)(view, blocks, slopes);
}

void FindPulls(absl::Span<float* const> blocks, const float* truth, const float* weight,
               float softness) {
  POLYDISC_KERNEL(FindPullsKernel)(blocks, truth, weight, softness);
}

void Descend(const AdamStep& step, const float* slopes, int size, float* momenta, float* squares,
             float* lengths) {
  POLYDISC_KERNEL(DescendKernel)(step, slopes, size, momenta, squares, lengths);
}

}  // namespace polydisc::internal
#endif
