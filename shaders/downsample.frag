// Averages each square of u_factor by u_factor samples into one pixel. The mean is taken in linear light, with a
// square standing in for the sRGB curve, so that fine detail keeps its brightness. Samples and pixels are
// premultiplied, and each sample's colour counts by its opacity.

uniform sampler2D u_samples;
uniform vec2 u_buffer_size;
uniform vec2 u_first_sample;  // where the samples of pixel (0, 0) would begin
uniform float u_factor;

void main() {
    vec2 first = u_first_sample + floor(gl_FragCoord.xy) * u_factor + 0.5;
    vec4 sum = vec4(0.0);
    for (float y = 0.0; y < u_factor; y += 1.0) {
        for (float x = 0.0; x < u_factor; x += 1.0) {
            vec4 colour = texture2D(u_samples, (first + vec2(x, y)) / u_buffer_size);
            sum += vec4(colour.rgb * colour.rgb / max(colour.a, 0.001), colour.a);
        }
    }
    gl_FragColor = vec4(sqrt(sum.rgb * sum.a), sum.a) / (u_factor * u_factor);
}
