// How the engine speaks to the application, whose objects it knows only by their addresses. The API layer provides it.
// Safe to use from any thread.
#pragma once

#include <string>

namespace scoria {

class Reporter {
public:
    /// Writes one line to standard error, and sends it to whoever listens.
    virtual void reportError(const std::string& message) = 0;
    /// What a message calls the object.
    [[nodiscard]] virtual std::string nameOf(const void* object) const = 0;

protected:
    ~Reporter() = default;
};

} // namespace scoria
