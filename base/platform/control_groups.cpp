#include "base/platform/control_groups.hpp"

#include <fstream>

namespace scoria {

std::vector<std::string> controlGroupFolders(const std::string& root, const std::string& controller) {
    const std::string listed = "," + controller + ",";
    const std::string unifiedMount = root + "/sys/fs/cgroup";
    const std::string ownMount = unifiedMount + "/" + controller;
    std::vector<std::string> folders;
    std::ifstream groups(root + "/proc/self/cgroup");
    std::string id;
    std::string controllers;
    std::string path;
    while (std::getline(groups, id, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path)) {
        if (!controllers.empty() && ("," + controllers + ",").find(listed) == std::string::npos) {
            continue;
        }
        for (size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
            path.resize(end);
            folders.push_back((controllers.empty() ? unifiedMount : ownMount) + path);
        }
    }
    return folders;
}

} // namespace scoria
