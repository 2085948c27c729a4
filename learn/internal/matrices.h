// Eigen, wherever the system keeps it.

#ifndef POLYDISC_LEARN_INTERNAL_MATRICES_H_
#define POLYDISC_LEARN_INTERNAL_MATRICES_H_

#if __has_include(<Eigen/Cholesky>)
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#else
#include <eigen3/Eigen/Cholesky>
#include <eigen3/Eigen/Eigenvalues>
#endif

namespace polydisc::internal {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_MATRICES_H_
