import { mount } from 'svelte';
import '../shared/base.css';
import Matrix from './Matrix.svelte';
import { page } from './page.svelte';

mount(Matrix, { target: document.body });
page.send({ type: 'ready' });
