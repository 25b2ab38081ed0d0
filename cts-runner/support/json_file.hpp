// Reads a file that holds one JSON object, and throws if it does not.
#pragma once

#include <json/value.h>
#include <string>

namespace scoria::cts {

Json::Value readJsonObject(const std::string& path);

} // namespace scoria::cts
