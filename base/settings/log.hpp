// The one way to print a message, the SCORIA_LOG file, and warnings that are given once.
#pragma once

#include <string>
#include <string_view>

namespace scoria {

/// Writes "scoria: ", the message and a newline in one piece, to standard error and to any SCORIA_LOG file.
void logLine(std::string_view message);
/// Logs the message unless this process has done so: a program may create many instances, and each reads the settings.
void warnOnce(const std::string& message);
/// Silences warnOnce and checkLogFile, in a tool that reads the settings after the driver has warned of them.
void muteSettingWarnings();

/// The file that SCORIA_LOG names. It is empty if there is none, or, after one warning, if the file cannot be written.
/// This creates no file.
std::string checkLogFile();

} // namespace scoria
