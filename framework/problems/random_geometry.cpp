#include "framework/problems/random_geometry.hpp"

#include <numeric>

#include "framework/config/number_reader.hpp"

namespace seekbench {

NormalAxes::NormalAxes(Design& design, const std::string& name, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) axes_.push_back(design.add_axis(item_name(name, i)));
}

std::vector<double> NormalAxes::draw(const Draw& draw) const {
  std::vector<double> values;
  values.reserve(axes_.size());
  for (const std::size_t axis : axes_) values.push_back(normal_quantile(draw.unit[axis]));
  return values;
}

Exprs add_direction(ScenarioSpace& space, const Slot& slot, std::size_t dimension) {
  std::vector<Slot> slots;
  for (std::size_t i = 0; i < dimension; ++i) {
    slots.push_back({item_name(slot.name, i), slot.description});
  }
  const NormalAxes normals(space.design(), slot.name, dimension);
  return space.add(slots, [normals](const Draw& draw, std::span<double> out) {
    const std::vector<double> z = normals.draw(draw);
    const double length = std::sqrt(std::inner_product(z.begin(), z.end(), z.begin(), 0.0));
    for (std::size_t i = 0; i < z.size(); ++i) out[i] = z[i] / length;
  });
}

}  // namespace seekbench
