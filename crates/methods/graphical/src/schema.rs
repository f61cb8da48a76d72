//! How this crate's options and results look in the SDK.

job::inputs! {
    NetworkInput "file";
    /// On the command line, `name=state` pairs or a file.
    EvidenceInput "text";
    LikelihoodsInput "text";
}

job::added! {
    AddedNetwork "Network";
    AddedMarginals "Marginals";
    AddedStates "States";
    AddedNames "string[]";
    AddedHmm "HiddenMarkovModel";
}
