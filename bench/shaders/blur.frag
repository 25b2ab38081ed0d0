#version 450
#extension GL_GOOGLE_include_directive : require
#include "filter.glsl"

layout(push_constant) uniform Blur { vec2 direction; };

const float kWeights[5] = {0.2042, 0.1802, 0.1238, 0.0663, 0.0276};

void main() {
    vec3 sum = vec3(0);
    for (int offset = -4; offset <= 4; ++offset) {
        sum += kWeights[abs(offset)] * tap(offset * direction);
    }
    color = vec4(sum, 1);
}
