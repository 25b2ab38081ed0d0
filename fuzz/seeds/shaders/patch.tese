#version 460
layout(quads, fractional_odd_spacing, cw) in;
layout(location = 0) in vec2 passed[];
layout(location = 2) patch in int common_[3];
layout(location = 0) out vec2 result;
void main() {
    result = passed[common_[gl_PrimitiveID]] * gl_TessLevelOuter[common_[0]];
    gl_Position = gl_in[1].gl_Position * gl_TessCoord.xyzz;
}
