#include "framework/config/differences.hpp"

#include "framework/config/field.hpp"

namespace seekbench {
namespace {

void add_differences(const Field& a, const Field& b, const std::string& path, Names& found) {
  if (!a.is_object() || !b.is_object()) {
    if (a.dump() != b.dump()) found.push_back(printable(path));
    return;
  }
  const std::string prefix = path.empty() ? "" : path + ".";
  for (const std::string& key : a.keys()) {
    if (b.has(key)) {
      add_differences(a.at(key), b.at(key), prefix + key, found);
    } else {
      found.push_back(printable(prefix + key));
    }
  }
  for (const std::string& key : b.keys()) {
    if (!a.has(key)) found.push_back(printable(prefix + key));
  }
}

}  // namespace

Names differing_keys(const std::string& a, const std::string& b) {
  Names found;
  add_differences(Field::parse(a), Field::parse(b), "", found);
  return found;
}

}  // namespace seekbench
