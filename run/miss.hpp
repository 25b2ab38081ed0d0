// Tells whether a program has passed Scoria over, and which setting is likely to help.
#pragma once

#include "base/inspection/records.hpp"

#include <span>

namespace scoria::run {

/// No text if the program drew, dispatched or presented on Scoria, and no part of it is known to have gone elsewhere.
/// `hasGl` is whether OpenGL was put on Scoria.
std::string describeMiss(std::span<const records::Usage> usage, bool hasGl);

} // namespace scoria::run
