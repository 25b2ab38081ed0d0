#include "base/inspection/records.hpp"

namespace scoria::records {

std::string Writer::describe() const {
    std::string text = command;
    text += commandBuffer.empty() ? "" : " of command buffer " + commandBuffer;
    text += pipeline.empty() ? "" : ", with pipeline " + pipeline;
    const char* lead = ", under the label \"";
    for (const std::string& label : labels) {
        text.append(lead).append(label).append("\"");
        lead = " > \"";
    }
    return text;
}

} // namespace scoria::records
