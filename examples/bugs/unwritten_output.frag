#version 450

layout(location = 0) out vec4 color;
layout(push_constant) uniform Constants { bool isFixed; };

void main() {
    // The bug: an output does not start as zeros.
    if (isFixed) {
        color = vec4(0);
    }
    if (gl_FragCoord.x < 8) {
        color = vec4(0, 1, 0, 1);
    }
}
