//! Colours and sizes, by name. The two arc colours are blue and orange, which colour-blind eyes
//! tell apart.

use egui::{
    Color32, Context, CornerRadius, FontId, Margin, Stroke, TextStyle, Theme, ThemePreference, Ui,
    Visuals, vec2,
};

/// The gap between related controls.
pub(crate) const GAP: f32 = 6.0;
/// The margin inside panels, and the gap between their sections.
pub(crate) const MARGIN: i8 = 12;
pub(crate) const ROUNDING: u8 = 5;

/// The colours of one theme.
#[derive(Clone, Copy)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Palette {
    pub panel: Color32,
    pub canvas: Color32,
    pub control: Color32,
    pub border: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    /// Neighbouring arcs alternate between these.
    pub arcs: [Color32; 2],
    pub curve: Color32,
    /// The finished part.
    pub part: Color32,
    pub fat_polygon: Color32,
    pub band: Color32,
    pub comb: Color32,
    pub offset: Color32,
    pub baseline: Color32,
    /// The colours of a surface in shadow and in full light.
    pub surface: [Color32; 2],
    pub error: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const DARK: Palette = Palette {
    panel: rgb(0x1d212b),
    canvas: rgb(0x13161d),
    control: rgb(0x2b3140),
    border: rgb(0x323949),
    text: rgb(0xe6e9f0),
    weak: rgb(0x9aa3b5),
    accent: rgb(0xa996ff),
    arcs: [rgb(0x56b4e9), rgb(0xf5a93b)],
    curve: rgb(0xe6e9f0),
    part: rgb(0xdfe3ec),
    fat_polygon: rgb(0x46506b),
    band: rgb(0x3ecf9e),
    comb: rgb(0xd98cb8),
    offset: rgb(0xe8dd5f),
    baseline: rgb(0xf272c8),
    surface: [rgb(0x1f2432), rgb(0x4f5873)],
    error: rgb(0xff7b72),
};

const LIGHT: Palette = Palette {
    panel: rgb(0xf3f4f8),
    canvas: rgb(0xffffff),
    control: rgb(0xe2e5ee),
    border: rgb(0xd3d8e4),
    text: rgb(0x151924),
    weak: rgb(0x525b70),
    accent: rgb(0x6247d6),
    arcs: [rgb(0x0072b2), rgb(0xdd7400)],
    curve: rgb(0x151924),
    part: rgb(0x232838),
    fat_polygon: rgb(0xc9d0e3),
    band: rgb(0x00916a),
    comb: rgb(0xb8528d),
    offset: rgb(0x857400),
    baseline: rgb(0xc0208c),
    surface: [rgb(0xaab2c8), rgb(0xeef1f8)],
    error: rgb(0xc62828),
};

impl Palette {
    /// The tint of the parts, faint enough for every overlay to read on it.
    pub fn material(&self) -> Color32 {
        self.wash(self.arc(0), 0.16)
    }

    pub fn of(ui: &Ui) -> Self {
        Self::for_theme(Theme::from_dark_mode(ui.visuals().dark_mode))
    }

    pub fn for_theme(theme: Theme) -> Self {
        if theme == Theme::Dark { DARK } else { LIGHT }
    }

    pub fn arc(&self, index: usize) -> Color32 {
        self.arcs[index % 2]
    }

    /// An opaque colour, `share` of the way from the canvas to `colour`.
    pub fn wash(&self, colour: Color32, share: f32) -> Color32 {
        self.canvas.lerp_to_gamma(colour, share)
    }

    /// A user's colour, moved towards that of text until it stands out from the canvas.
    pub fn legible(&self, [red, green, blue]: [u8; 3]) -> Color32 {
        const LEAST_CONTRAST: f32 = 0.3;
        const STEPS: u8 = 10;
        let colour = Color32::from_rgb(red, green, blue);
        (0..STEPS)
            .map(|step| colour.lerp_to_gamma(self.text, f32::from(step) / f32::from(STEPS)))
            .find(|blend| (blend.intensity() - self.canvas.intensity()).abs() >= LEAST_CONTRAST)
            .unwrap_or(self.text)
    }

    fn apply(&self, visuals: &mut Visuals) {
        visuals.panel_fill = self.panel;
        visuals.window_fill = self.panel;
        visuals.extreme_bg_color = self.canvas;
        visuals.faint_bg_color = self.panel.lerp_to_gamma(self.control, 0.4);
        visuals.window_stroke = Stroke::new(1.0, self.border);
        visuals.weak_text_color = Some(self.weak);
        visuals.error_fg_color = self.error;
        visuals.hyperlink_color = self.accent;
        visuals.selection.bg_fill = self.panel.lerp_to_gamma(self.accent, 0.36);
        visuals.selection.stroke = Stroke::new(1.0, self.text);
        visuals.slider_trailing_fill = true;
        visuals.handle_shape = egui::style::HandleShape::Circle;
        visuals.indent_has_left_vline = false;
        let widgets = &mut visuals.widgets;
        let states = [
            (&mut widgets.noninteractive, 0.0),
            (&mut widgets.inactive, 0.0),
            (&mut widgets.open, 0.12),
            (&mut widgets.hovered, 0.18),
            (&mut widgets.active, 0.36),
        ];
        for (state, emphasis) in states {
            state.bg_fill = self.control.lerp_to_gamma(self.accent, emphasis);
            state.weak_bg_fill = state.bg_fill;
            state.fg_stroke.color = self.text;
            state.bg_stroke.color = self.border.lerp_to_gamma(self.accent, 2.0 * emphasis);
            state.corner_radius = CornerRadius::same(ROUNDING);
        }
    }
}

pub(crate) fn install(context: &Context) {
    for (theme, palette) in [(Theme::Dark, DARK), (Theme::Light, LIGHT)] {
        context.style_mut_of(theme, |style| {
            palette.apply(&mut style.visuals);
            for (text, size) in [
                (TextStyle::Body, 14.0),
                (TextStyle::Button, 14.0),
                (TextStyle::Small, 12.0),
                (TextStyle::Heading, 21.0),
            ] {
                style.text_styles.insert(text, FontId::proportional(size));
            }
            style.spacing.item_spacing = vec2(8.0, GAP);
            style.spacing.button_padding = vec2(8.0, 3.0);
            style.spacing.interact_size.y = 22.0;
            style.spacing.icon_width = 15.0;
            // A bar that shows only under the pointer hides that there is more to see.
            style.spacing.scroll.floating_width = 4.0;
            style.spacing.scroll.floating_allocated_width = 6.0;
            style.spacing.scroll.dormant_handle_opacity = 0.5;
            style.spacing.window_margin = Margin::same(MARGIN);
            style.interaction.selectable_labels = false;
        });
    }
}

/// Shows the window in `theme`, or else dark on pure white, as slides and paper are.
pub(crate) fn set(context: &Context, theme: impl Into<ThemePreference>, is_on_white: bool) {
    context.set_theme(if is_on_white {
        ThemePreference::Light
    } else {
        theme.into()
    });
    context.style_mut_of(Theme::Light, |style| {
        style.visuals.panel_fill = if is_on_white {
            LIGHT.canvas
        } else {
            LIGHT.panel
        };
    });
}
