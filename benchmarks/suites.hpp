#pragma once

namespace seekbench::benchmarks {

void register_against_odeint();

}  // namespace seekbench::benchmarks
