// The control groups that limit this process, of either version.
#pragma once

#include <string>
#include <vector>

namespace scoria {

/// The folders of the process's groups for a controller such as "cpu", and of all their ancestors.
/// `root` is the folder that holds proc/ and sys/.
std::vector<std::string> controlGroupFolders(const std::string& root, const std::string& controller);

} // namespace scoria
