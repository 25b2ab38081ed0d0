#version 460
#extension GL_EXT_demote_to_helper_invocation : require
layout(location = 0) centroid in vec2 places[2];
layout(location = 2) flat in ivec2 pair;
layout(location = 3) noperspective sample in float linear;
layout(set = 1, binding = 1) uniform sampler2DShadow shadow;
layout(set = 1, binding = 2, input_attachment_index = 0) uniform subpassInput below;
layout(set = 1, binding = 3) uniform sampler3D volume;
layout(location = 0) out vec4 color;
layout(location = 1) out uint number;
void main() {
    const vec2 at = interpolateAtSample(places[pair.x], gl_SampleID) + interpolateAtOffset(places[0], gl_PointCoord);
    if (at.x > fwidth(linear)) { discard; }
    if (gl_FrontFacing) { demote; }
    color = subpassLoad(below) * texture(shadow, vec3(at, linear)) + texture(volume, gl_FragCoord.xyz, at.y);
    number = helperInvocationEXT() ? gl_SampleMaskIn[0] : gl_Layer;
    gl_FragDepth = textureQueryLod(shadow, at).x + gl_ClipDistance[0];
    gl_SampleMask[0] = pair.y;
}
