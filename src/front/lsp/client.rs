//! What the editor has said that it can do. Where it is silent, the protocol's defaults hold.

use lsp_types::CompletionItemKind;
use serde_json::{Value, json};

use super::text::Unit;

/// How the verdict is shown, besides as a diagnostic.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum VerdictDisplay {
    /// Above the first line.
    CodeLens,
    /// At the end of the first line.
    InlayHint,
}

pub(super) struct Client {
    pub(super) unit: Unit,
    pub(super) markdown_hovers: bool,
    pub(super) related_information: bool,
    /// Whether a fix must be a command, which the server then carries out.
    pub(super) fixes_are_commands: bool,
    pub(super) preferred_fixes: bool,
    /// Whether an edit can name the version of the text that it is for.
    pub(super) versioned_edits: bool,
    pub(super) verdict_display: Option<VerdictDisplay>,
    /// The request that makes the editor ask for the verdict again.
    pub(super) refresh: Option<&'static str>,
    /// Whether it takes kinds of completion beyond those of the protocol's first version.
    later_completion_kinds: bool,
    code_action_literals: bool,
    prepare_rename: bool,
    /// False if the editor offers the formatter itself, for specs alone.
    offer_formatting: bool,
}

/// The command that applies its argument, an edit.
pub(super) const APPLY_FIX: &str = "mcfc.applyFix";

impl Client {
    /// Reads the parameters of `initialize`.
    pub(super) fn new(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        let (text, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let units = list(&capabilities["general"]["positionEncodings"]);
        let units = units.iter().filter_map(|name| Unit::named(name.as_str()?));
        let formats = list(&text["hover"]["contentFormat"]);
        let format = formats.iter().find(|&format| format == "markdown" || format == "plaintext");
        let code_action_literals = text["codeAction"]["codeActionLiteralSupport"].is_object();
        let (verdict_display, key, refresh) = if text["codeLens"].is_object() {
            (Some(VerdictDisplay::CodeLens), "codeLens", "workspace/codeLens/refresh")
        } else {
            let display = text["inlayHint"].is_object().then_some(VerdictDisplay::InlayHint);
            (display, "inlayHint", "workspace/inlayHint/refresh")
        };
        let can_refresh = verdict_display.is_some() && workspace[key]["refreshSupport"] == true;
        Self {
            // UTF-16 wins if it is listed, so that a TOML server on the same file counts alike.
            unit: units.min_by_key(|&unit| unit != Unit::Utf16).unwrap_or(Unit::Utf16),
            markdown_hovers: format.is_some_and(|format| format == "markdown"),
            related_information: text["publishDiagnostics"]["relatedInformation"] == true,
            // A command is of no use unless the server may then send its edit.
            fixes_are_commands: !code_action_literals && workspace["applyEdit"] == true,
            preferred_fixes: text["codeAction"]["isPreferredSupport"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            verdict_display,
            refresh: can_refresh.then_some(refresh),
            later_completion_kinds: text["completion"]["completionItemKind"]["valueSet"].is_array(),
            code_action_literals,
            prepare_rename: text["rename"]["prepareSupport"] == true,
            offer_formatting: params["initializationOptions"]["offerFormatting"] != false,
        }
    }

    /// `kind`, or the nearest one that this editor knows.
    pub(super) fn completion_kind(&self, kind: CompletionItemKind) -> CompletionItemKind {
        use CompletionItemKind::{Constant, EnumMember, Value};
        let is_unknown = matches!(kind, Constant | EnumMember) && !self.later_completion_kinds;
        if is_unknown { Value } else { kind }
    }

    /// The answer to `initialize`.
    pub(super) fn introduction(&self) -> Value {
        let if_understood = |understood, options| if understood { options } else { json!(true) };
        let mut capabilities = json!({
            "positionEncoding": self.unit.name(),
            // Whole texts, so that one lost message does not spoil all later ones.
            "textDocumentSync": {"openClose": true, "change": 1},
            "codeActionProvider":
                if_understood(self.code_action_literals, json!({"codeActionKinds": ["quickfix"]})),
            "completionProvider": {"triggerCharacters": ["\""]},
            "definitionProvider": true,
            "referencesProvider": true,
            "hoverProvider": true,
            "documentFormattingProvider": self.offer_formatting,
            "renameProvider": if_understood(self.prepare_rename, json!({"prepareProvider": true})),
        });
        match self.verdict_display {
            Some(VerdictDisplay::CodeLens) => capabilities["codeLensProvider"] = json!({}),
            Some(VerdictDisplay::InlayHint) => capabilities["inlayHintProvider"] = json!(true),
            None => {}
        }
        if self.fixes_are_commands {
            capabilities["executeCommandProvider"] = json!({"commands": [APPLY_FIX]});
        }
        json!({
            "capabilities": capabilities,
            "serverInfo": {"name": "mcfc", "version": env!("CARGO_PKG_VERSION")},
        })
    }
}
