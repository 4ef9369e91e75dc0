//! The open lesson: turning its pages, and keeping its caption true to the runs on show.

mod adding;
mod bar;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Weak};

pub use adding::show as show_dialog;
pub use bar::{show_caption, show_title};
use bevy::prelude::*;

use super::desk::Desk;
use super::storage::Opened;
use super::task::Task;
use crate::error::{Error, Result};
use crate::history::{History, Moment, Tick};
use crate::lesson::{Lesson, Page, Reading, Staging};
use crate::scene::Scene;

#[derive(Resource, Default)]
pub struct Classroom {
    open: Option<Open>,
    /// The page that is on its way.
    turning: Option<(Arc<Lesson>, usize, Task<Result<Staging>>)>,
    /// Why the file could not be read again. It is told once the page has turned, which clears messages.
    fault: Option<Error>,
    /// The page being added, while its words are asked for.
    draft: Option<adding::Draft>,
    /// The file that pages are added to. It outlasts the lesson, since the next page may be of another scene.
    file: Option<PathBuf>,
}

struct Open {
    lesson: Arc<Lesson>,
    place: usize,
    moment: Option<Moment>,
    reading: Reading,
    /// The runs that `reading` is of, or is about to be.
    subjects: Vec<Weak<History>>,
    rereading: Option<Task<Reading>>,
    /// What was tried on other pages, which is there again on coming back.
    trials: BTreeMap<usize, Arc<Scene>>,
}

impl Open {
    fn page(&self) -> &Page {
        &self.lesson.pages[self.place]
    }
}

impl Classroom {
    pub fn lesson(&self) -> Option<&Arc<Lesson>> {
        self.open.as_ref().map(|open| &open.lesson)
    }

    /// From 0.
    pub fn place(&self) -> Option<usize> {
        self.open.as_ref().map(|open| open.place)
    }

    pub fn is_busy(&self) -> bool {
        self.turning.is_some() || self.open.as_ref().is_some_and(|open| open.rereading.is_some())
    }

    pub fn turn_to(&mut self, lesson: Arc<Lesson>, place: usize) {
        let staged = lesson.clone();
        self.turning = Some((lesson, place, Task::spawn(move |worker| staged.stage(place, &worker.cancel))));
    }

    /// Quick presses add up, even if the pages between have not been shown.
    pub fn turn_by(&mut self, pages: isize) {
        let coming = self.turning.as_ref().map(|(lesson, place, _)| (lesson.clone(), *place));
        let Some((lesson, from)) = coming.or(self.lesson().cloned().zip(self.place())) else { return };
        // A teacher may be writing the file; while it is faulty, the last good text stands.
        let fresh = lesson.source.path().map(Lesson::open).transpose();
        self.fault = fresh.as_ref().err().cloned();
        let lesson = fresh.ok().flatten().map_or(lesson, Arc::new);
        let place = from.saturating_add_signed(pages).min(lesson.pages.len() - 1);
        if place != from {
            self.turn_to(lesson, place);
        }
    }

    /// The lesson that is open or being added to, as its file now stands.
    pub fn lesson_to_print(&self) -> Result<Arc<Lesson>> {
        match &self.file {
            Some(file) => Lesson::open(file).map(Arc::new),
            None => self.lesson().cloned().ok_or_else(|| Error::new("Open a lesson first; the gallery has some.")),
        }
    }
}

impl Desk<'_> {
    pub fn show_page(&mut self, lesson: Arc<Lesson>, place: usize, Staging { mut run, .. }: Staging) {
        let mut trials = BTreeMap::new();
        self.panels.hides_setup |= self.classroom.open.is_none() && !self.editor.is_open;
        if let Some(mut left) =
            self.classroom.open.take().filter(|open| open.lesson.source.label() == lesson.source.label())
        {
            match self.document.can_undo() {
                true => left.trials.insert(left.place, self.document.scene().clone()),
                false => left.trials.remove(&left.place),
            };
            trials = left.trials;
        }
        let (page, moment) = (&lesson.pages[place], run.moment);
        (run.view.theme, run.moment) = (self.workspace.view.theme, Some(Moment::default()));
        self.planner.set_entrants(page.race.clone());
        self.load(Opened::page(run));
        self.planner.focus_on(0);
        self.planner.set_pace(page.pace());
        if let Some(tried) = trials.get(&place) {
            self.document.replace(Scene::clone(tried));
            self.follow_document();
            self.panels.report(Ok("This page is as you left it. Ctrl+Z brings back the lesson's own.".into()));
        }
        let tick = moment.map_or(Tick::MAX, |moment| moment.step);
        match moment {
            _ if page.play => self.planner.play_up_to(tick),
            Some(moment) if moment.line.is_some() => self.planner.go_to(moment),
            _ => self.planner.seek_tick(tick),
        }
        (self.debugger.tab, self.laboratory.is_open) = (page.panel, false);
        self.classroom.file = lesson.source.path().map(PathBuf::from);
        let (reading, subjects) = (Reading::default(), Vec::new());
        self.classroom.open = Some(Open { lesson, place, moment, reading, subjects, rereading: None, trials });
    }

    /// Its scene stays, to go on with.
    pub fn leave_lesson(&mut self) {
        if self.classroom.open.is_some() {
            self.panels.hides_setup = !self.memory.settings.options_panel && !self.editor.is_open;
        }
        (self.classroom.open, self.classroom.turning) = (None, None);
    }

    pub fn open_lesson(&mut self, path: &std::path::Path) {
        match Lesson::open(path) {
            Ok(lesson) => {
                lesson.source.path().into_iter().for_each(|path| self.storage.recent.add(path));
                self.classroom.turn_to(Arc::new(lesson), 0);
            }
            Err(error) => self.panels.complain(error),
        }
    }

    pub fn save_handout(&mut self) {
        let Ok(lesson) = self.classroom.lesson_to_print().map_err(|error| self.panels.complain(error)) else { return };
        let name = crate::words::file_stem(&lesson.source.stem()) + ".pdf";
        self.panels.chooser.save(super::panels::Purpose::Handout, "Save the handout", &name, lesson.source.path());
    }
}

pub fn receive(mut desk: Desk) {
    if let Some((lesson, place, task)) = desk.classroom.turning.take() {
        let mut holder = Some(task);
        match Task::poll(&mut holder) {
            Some(Ok(staging)) => desk.show_page(lesson, place, staging),
            Some(Err(error)) => {
                // So that the next turn goes on past a page that cannot be shown.
                if let Some(open) =
                    desk.classroom.open.as_mut().filter(|open| open.lesson.source.label() == lesson.source.label())
                {
                    (open.lesson, open.place, open.reading) = (lesson, place, Reading::default());
                }
                desk.panels.complain(error);
            }
            None => desk.classroom.turning = holder.map(|task| (lesson, place, task)),
        }
    }
    if desk.classroom.turning.is_none()
        && let Some(fault) = desk.classroom.fault.take()
    {
        desk.panels.complain(format!("The lesson is shown as it last stood. {fault}"));
    }
    let finished = |lane: usize| desk.planner.history_of(lane).filter(|history| history.solution.is_some()).cloned();
    let histories: Option<Vec<Arc<History>>> = (0..desk.planner.lane_count()).map(finished).collect();
    let Some(open) = &mut desk.classroom.open else { return };
    let is_known = |histories: &Vec<_>| histories.iter().map(Arc::as_ptr).eq(open.subjects.iter().map(Weak::as_ptr));
    if let Some(histories) = histories.filter(|histories| !is_known(histories) && open.rereading.is_none()) {
        let (page, moment) = (open.page().clone(), open.moment);
        open.subjects = histories.iter().map(Arc::downgrade).collect();
        open.rereading = Some(Task::spawn(move |worker| page.read(&histories, moment, &worker.cancel)));
    }
    Task::poll(&mut open.rereading).into_iter().for_each(|reading| open.reading = reading);
}
