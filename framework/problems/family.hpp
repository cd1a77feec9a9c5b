#pragma once

#include "framework/problems/problem.hpp"

namespace seekbench {

// A bowl: a function of e = x - x* that is least, and zero, at e = 0, and whose Hessian has its
// eigenvalues between kappa1 and kappa2.
using BowlReader = Expr (*)(const Field& problem, const Exprs& e, const Curvature& curvature,
                            NumberReader& reader);

Expr read_quadratic(const Field& problem, const Exprs& e, const Curvature& curvature,
                    NumberReader& reader);
Expr read_pseudo_huber(const Field& problem, const Exprs& e, const Curvature& curvature,
                       NumberReader& reader);

// The keys that the problem's family takes.
Names family_keys(const Field& problem);

// J = y*(t) + bowl(x - x*(t)), with the bowl upside down when maximising. Leaves `initial` empty.
Problem read_family(const Field& field, bool maximize, NumberReader& reader);

}  // namespace seekbench
